"""Conversions give the same with pixman as without."""

import itertools
import os
import random

import pytest

from egl import pixels, pixman
from egl.pixels import ABGR8888, ARGB8888, RGB565, XBGR8888, XRGB8888, Buffer, Rect

FORMATS = (ABGR8888, ARGB8888, RGB565, XBGR8888, XRGB8888, XRGB8888._replace(byte_order="big"))


@pytest.fixture(autouse=True, params=["pixman", "numpy"])
def _converter(request, monkeypatch):
    if request.param == "numpy":
        monkeypatch.setattr(pixman, "copy", lambda *arguments: False)


def noise(size, format):
    buffer = Buffer(size, format)
    buffer.memory[:] = random.Random(size[0]).randbytes(len(buffer.memory))
    return buffer


@pytest.mark.parametrize("upside_down", [False, True])
def test_a_conversion_fills_its_area_and_no_more(upside_down):
    for first, second, width in itertools.product(FORMATS, FORMATS, (5, 6)):
        source, target = noise((width, 3), first), noise((width + 4, 6), second)
        expected = target.to_rgba().astype(int)
        channels = 4 if second.alpha_mask else 3
        picture = source.to_rgba()[:: -1 if upside_down else 1]
        expected[2:5, 1 : 1 + width, :channels] = picture[..., :channels]
        pixels.convert(source, target, Rect(1, 2, width, 3), upside_down=upside_down)
        one_step = 0 if first == second else 8 if second == RGB565 else int(first == RGB565)
        assert abs(target.to_rgba() - expected).max() <= one_step, (first, second)


def test_making_opaque_changes_only_the_alpha_of_its_area():
    for format in (ARGB8888, ABGR8888, ARGB8888._replace(byte_order="big")):
        expected = (buffer := noise((7, 5), format)).to_rgba()
        expected[1:4, 2:6, 3] = 255
        pixels.make_opaque(buffer, Rect(2, 1, 4, 3))
        assert (buffer.to_rgba() == expected).all()


def test_shared_memory_outlives_its_descriptor_and_holds_no_other():
    before = os.listdir("/proc/self/fd")
    with pixels.shared_memory(5000) as (descriptor, memory):
        memory[4990:4995] = b"pyegl"
        assert os.pread(descriptor, 5, 4990) == b"pyegl"
    assert os.listdir("/proc/self/fd") == before
    assert memory[4990:4995] == b"pyegl"
