"""A turning triangle: the least that an EGL program does."""

from egl_tools.demos.kit import Mesh, Program, begin_frame, camera, turn
from egl_tools.demos.show import Show

_VERTEX = """
    uniform mat4 transform;
    attribute vec4 position;
    attribute vec3 colour;
    varying vec3 shade;
    void main() { gl_Position = transform * position; shade = colour; }
"""
_FRAGMENT = """
    varying vec3 shade;
    void main() { gl_FragColor = vec4(shade, 1.0); }
"""


class Triangle:
    def __init__(self) -> None:
        self._program = Program(_VERTEX, _FRAGMENT)
        self._mesh = Mesh(
            position=[(0, 1), (-0.87, -0.5), (0.87, -0.5)],
            colour=[(1, 0, 0), (0, 1, 0), (0, 0, 1)],
        )

    def draw(self, size: tuple[int, int], seconds: float) -> None:
        begin_frame(size)
        self._program.set(transform=camera(size, 1.1) @ turn("z", seconds))
        self._mesh.draw(self._program)


def main(show: Show) -> None:
    window = show.open_window()
    surface = show.display.create_window_surface(show.config, window)
    context = show.display.create_context(show.config, version=2)
    with context.current(surface):
        triangle = Triangle()
        for seconds in show.moments(window):
            triangle.draw(surface.size, seconds)
            show.keep(surface)
            surface.swap_buffers()
