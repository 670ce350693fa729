"""`pyegl conform`: runs the behaviour suite against one platform."""

import os
import sys
import traceback
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

import egl
from egl_tools import options
from egl_tools.failure import Exit

if TYPE_CHECKING:
    from egl_tools.conform.stage import Check
    from egl_tools.rigs import Rig


@click.command()
@click.argument("platform", callback=options.parsed(options.platform))
@click.option(
    "--pictures",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="pyegl-conform",
    show_default=True,
    help="Where the pictures of failures go.",
)
def conform(platform: str, folder: Path) -> None:
    """Check an installed PLATFORM against the spec, on a private server."""
    from egl_tools.rigs.rig import rig_for

    rig = rig_for(platform)
    verdicts: Counter[str] = Counter()
    with rig.serve() as variables:
        os.environ.update(variables)
        egl.Display(platform=platform).close()  # One message, if nothing at all can work.
        from egl_tools.conform.checks import CHECKS

        for check in CHECKS:
            verdict, reason = _judge(check, platform, rig, folder)
            verdicts[verdict] += 1
            click.echo(f"{check.section:<7} {verdict:<12} {check.title}")
            if reason:
                click.echo(f"{'':<21}{reason}")
    counts = (f"{verdicts[each]} {each.lower()}" for each in ("passed", "FAILED", "not offered"))
    click.echo(f"{platform}: {', '.join(counts)}")
    sys.exit(Exit.FAILED if verdicts["FAILED"] else 0)


def _judge(check: "Check", platform: str, rig: "Rig", folder: Path) -> tuple[str, str]:
    from egl_tools.conform.stage import NotOffered, Wrong
    from egl_tools.testing import pictures

    try:
        check.run(platform, rig)
    except NotOffered as reason:
        return "not offered", str(reason)
    except Wrong as wrong:
        if wrong.evidence is None:
            return "FAILED", str(wrong)
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{platform}-{check.function.__name__}.png"
        pictures.save(wrong.evidence, path)
        return "FAILED", f"{wrong}. See {path}"
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return "FAILED", f"{type(error).__name__} at {place.filename}:{place.lineno}: {error}"
    return "passed", ""
