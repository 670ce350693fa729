"""Three lit gears: a large red one, with a green one to its right and a blue one above."""

import math

import numpy
from OpenGL import GLES2 as gl

from egl_tools.demos.kit import Mesh, Program, begin_frame, camera, move, turn
from egl_tools.demos.show import Show

_VERTEX = """
    uniform mat4 lens, pose;
    attribute vec4 position;
    attribute vec3 normal;
    varying float light;
    void main() {
        gl_Position = lens * pose * position;
        light = 0.25 + 0.75 * max(dot(mat3(pose) * normal, vec3(0.36, 0.48, 0.8)), 0.0);
    }
"""
_FRAGMENT = """
    uniform vec3 colour;
    varying float light;
    void main() { gl_FragColor = vec4(colour * light, 1.0); }
"""
# Gears mesh when their teeth are alike, so the radius follows from the number of teeth.
_RADIUS_PER_TOOTH = 0.2
_TOOTH_HEIGHT = 0.36
_THICKNESS = 1.2


def _gear(teeth: int) -> Mesh:
    """Make two flat faces, the toothed wall around them, and the wall of the bore."""
    radius = teeth * _RADIUS_PER_TOOTH
    angles = numpy.add.outer(range(teeth), (-0.3, -0.14, 0.14, 0.3)).ravel() * math.tau / teeth
    circle = numpy.column_stack([numpy.cos(angles), numpy.sin(angles)])
    rim = circle * (radius + _TOOTH_HEIGHT * numpy.tile((-1, 1, 1, -1), teeth))[:, None]
    bore = circle * radius * 0.35
    front, back = _THICKNESS / 2, -_THICKNESS / 2
    quads = []
    for n in range(len(angles)):
        a, b, c, d = rim[n - 1], rim[n], bore[n], bore[n - 1]
        quads += [
            [(*a, front), (*b, front), (*c, front), (*d, front)],
            [(*d, back), (*c, back), (*b, back), (*a, back)],
            [(*a, back), (*b, back), (*b, front), (*a, front)],
            [(*c, back), (*d, back), (*d, front), (*c, front)],
        ]
    corners = numpy.array(quads)
    normals = numpy.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    normals /= numpy.linalg.norm(normals, axis=1, keepdims=True)
    return Mesh(
        position=corners[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3), normal=normals.repeat(6, axis=0)
    )


def main(show: Show) -> None:
    window = show.open_window()
    surface = show.display.create_window_surface(show.config, window)
    with show.display.create_context(show.config, version=2).current(surface):
        program, large, small = Program(_VERTEX, _FRAGMENT), _gear(20), _gear(12)
        apart = (20 + 12) * _RADIUS_PER_TOOTH + 0.05
        gl.glEnable(gl.GL_DEPTH_TEST)
        for seconds in show.moments(window):
            begin_frame(surface.size)
            view = turn("x", 0.3) @ turn("y", 0.45) @ move(-2.4, -2.4, 0)
            driven = turn("z", math.pi / 12 - seconds * 20 / 12)
            for mesh, colour, pose in (
                (large, (0.95, 0.15, 0.1), turn("z", seconds)),
                (small, (0.1, 0.85, 0.25), move(apart, 0, 0) @ driven),
                (small, (0.2, 0.35, 1.0), move(0, apart, 0) @ driven),
            ):
                program.set(lens=camera(surface.size, 8), pose=view @ pose, colour=colour)
                mesh.draw(program)
            show.keep(surface)
            surface.swap_buffers()
