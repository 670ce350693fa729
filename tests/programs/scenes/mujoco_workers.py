"""Importing dm_control initializes a display. Then forked workers render, as in a training run."""

import multiprocessing
from pathlib import Path

from dm_control import mujoco
from PIL import Image


def render(name):
    physics = mujoco.Physics.from_xml_path(str(Path(__file__).with_name("quarters.xml")))
    Image.fromarray(physics.render(camera_id="above")).save(name)


with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
    pool.map(render, ["first.png", "second.png"], chunksize=1)
render("parent.png")
