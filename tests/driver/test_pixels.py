"""Conversions give the same with pixman as without."""

import itertools
import os
import random

import pytest

from egl import driver
from egl.base import pixels
from egl.base.pixels import *
from egl.base.pixels import conversion, pixman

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
        conversion.convert(source, target, Rect(1, 2, width, 3), upside_down=upside_down)
        one_step = 0 if first == second else 8 if second == RGB565 else int(first == RGB565)
        assert abs(target.to_rgba() - expected).max() <= one_step, (first, second)


def test_ten_bits_survive_a_conversion_there_and_back():
    source = noise((64, 64), ABGR2101010)
    for format in (ARGB2101010, ARGB2101010._replace(byte_order="big")):
        there = conversion.convert_all(source, Buffer(source.size, format))
        assert there.memory != source.memory
        assert conversion.as_rgba(there).memory == source.memory


def test_making_opaque_changes_only_the_alpha_of_its_area():
    for format in (ARGB8888, ABGR8888, ARGB2101010, ARGB8888._replace(byte_order="big")):
        expected = (buffer := noise((7, 5), format)).to_rgba()
        expected[1:4, 2:6, 3] = 255
        conversion.make_opaque(buffer, Rect(2, 1, 4, 3))
        assert (buffer.to_rgba() == expected).all()


@pytest.mark.parametrize("format", [ARGB8888, RGB565, XBGR8888._replace(bits_per_pixel=24)])
def test_a_change_of_any_one_bit_copies_that_whole_pixel_and_no_other(format):
    bits = format.bits_per_pixel
    before, after = noise((bits, bits), format), noise((bits, bits), format)
    expected = pixels.cells_of(target := Buffer((bits, bits), format, stride=bits * 4 + 4)).copy()
    for bit in range(bits):
        pixels.cells_of(after)[bit, bit, bit // 8] ^= 1 << bit % 8
        expected[bit, bit] = pixels.cells_of(after)[bit, bit]
    conversion.copy_changes(before, after, target)
    assert (pixels.cells_of(target) == expected).all()


@pytest.mark.parametrize("format", [XRGB8888, XBGR8888, RGB565])
def test_a_read_stays_within_its_buffer(format):
    host = driver.open_driver(None)
    storage = host.create_storage(host.layouts[0], (4, 4), srgb=False)
    host.write(storage, Buffer((4, 4), ABGR8888, memory=bytearray(b"\xff" * 64)))
    buffer = Buffer((4, 4), format, memory=bytearray(1000))
    host.read(storage, buffer, [Rect(0, 0, 9, 7), Rect(5, 0, 2, 2)], opaque=format != RGB565)
    host.destroy_storage(storage)
    assert bytes(buffer.memory) == (b"\xff" * 4 * buffer.stride).ljust(1000, b"\0")


def test_shared_memory_outlives_its_descriptor_and_holds_no_other():
    before = os.listdir("/proc/self/fd")
    with pixels.shared_memory(5000) as (descriptor, memory):
        memory[4990:4995] = b"pyegl"
        assert os.pread(descriptor, 5, 4990) == b"pyegl"
    assert os.listdir("/proc/self/fd") == before
    assert memory[4990:4995] == b"pyegl"
