"""Saves every frame, with one in memory at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from PIL import GifImagePlugin, Image

from egl.platform import Buffer
from egl_tools.pictures import arrays, png
from egl_tools.pictures.arrays import Picture

_SHORTEST_GIF_MILLISECONDS = 20  # Viewers slow down anything shorter.


class Recording:
    """A numbered series if the name has a %d, and else an animation.

    An animation's frames wait in `spool`, since its size is that of its largest frame. Pillow's
    own writers would keep them all in memory.
    """

    def __init__(self, path: Path, spool: Path, fps: float) -> None:
        self._fps = fps
        self._path = path
        self._is_series = "%" in path.name
        self._pattern = path if self._is_series else spool / "%d.png"
        self._count = 0
        self._size = (0, 0)

    def add(self, frame: Buffer, number: int) -> None:
        """Numbers begin again with the window that follows a throwaway."""
        if number == 1:
            self._size = (0, 0)
        self._count = number
        self._size = max(self._size[0], frame.size[0]), max(self._size[1], frame.size[1])
        png.save(frame, self._file(self._count))

    def finish(self) -> None:
        if self._count and not self._is_series:
            write = self._write_gif if self._path.suffix.lower() == ".gif" else self._write_apng
            with self._path.open("wb") as file:
                write(file)

    def _file(self, number: int) -> Path:
        return self._pattern.with_name(self._pattern.name % number)

    def _frames(self) -> Iterator[Picture]:
        for number in range(1, self._count + 1):
            yield arrays.padded(arrays.load(self._file(number)), *self._size)

    def _write_gif(self, file: BinaryIO) -> None:
        duration = max(round(1000 / self._fps, -1), _SHORTEST_GIF_MILLISECONDS)
        for number, frame in enumerate(self._frames()):
            image = Image.fromarray(frame).quantize()
            if number == 0:
                file.writelines(GifImagePlugin.getheader(image.copy(), info={"loop": 0})[0])
            options = {"duration": duration, "include_color_table": True}
            file.writelines(GifImagePlugin.getdata(image, (0, 0), **options))
        file.write(b";")

    def _write_apng(self, file: BinaryIO) -> None:
        frames = (frame.tobytes() for frame in self._frames())
        file.writelines(png.animate(self._size, frames, self._count, self._fps))
