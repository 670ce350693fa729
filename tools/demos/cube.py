"""A textured cube, which needs the config's depth buffer."""

from itertools import product

import numpy
from OpenGL import GLES2 as gl

from egl_tools.demos.kit import Mesh, Program, begin_frame, camera, turn
from egl_tools.demos.show import Show

_VERTEX = """
    uniform mat4 lens, pose;
    attribute vec4 position;
    attribute vec3 normal;
    attribute vec2 corner;
    varying vec2 place;
    varying float light;
    void main() {
        gl_Position = lens * pose * position;
        place = corner * 0.5 + 0.5;
        light = 0.3 + 0.7 * max(dot(mat3(pose) * normal, vec3(0.3, 0.5, 0.8)), 0.0);
    }
"""
_FRAGMENT = """
    uniform sampler2D picture;
    varying vec2 place;
    varying float light;
    void main() { gl_FragColor = vec4(texture2D(picture, place).rgb * light, 1.0); }
"""
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)]


def create_texture() -> int:
    """Make an orange and white chequerboard."""
    colours = numpy.array([(255, 140, 0, 255), (255, 255, 255, 255)], numpy.uint8)
    pixels = colours[numpy.indices((4, 4)).sum(axis=0) % 2]
    gl.glBindTexture(gl.GL_TEXTURE_2D, texture := gl.glGenTextures(1))
    gl.glTexImage2D(
        gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, 4, 4, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels
    )
    for filtering in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
        gl.glTexParameteri(gl.GL_TEXTURE_2D, filtering, gl.GL_NEAREST)
    return int(texture)


class Cube:
    def __init__(self, texture: int) -> None:
        vertices = list(product(range(3), (-1, 1), _SQUARE))
        self._program = Program(_VERTEX, _FRAGMENT)
        self._mesh = Mesh(
            position=[numpy.roll((side, *corner), axis) for axis, side, corner in vertices],
            normal=[numpy.roll((side, 0, 0), axis) for axis, side, _ in vertices],
            corner=[corner for _, _, corner in vertices],
        )
        gl.glBindTexture(gl.GL_TEXTURE_2D, texture)
        gl.glEnable(gl.GL_DEPTH_TEST)

    def draw(self, size: tuple[int, int], seconds: float) -> None:
        begin_frame(size)
        self._program.set(lens=camera(size, 1.9), pose=turn("x", 0.5) @ turn("y", 0.4 + seconds))
        self._mesh.draw(self._program)


def main(show: Show) -> None:
    window = show.open_window()
    surface = show.display.create_window_surface(show.config, window)
    with show.display.create_context(show.config, version=2).current(surface):
        cube = Cube(create_texture())
        for seconds in show.moments(window):
            cube.draw(surface.size, seconds)
            show.keep(surface)
            surface.swap_buffers()
