"""Two windows, each drawn by its own thread and context, with one texture between them."""

from concurrent.futures import ThreadPoolExecutor

import egl
from egl_tools.demos.cube import Cube, create_texture
from egl_tools.demos.show import Show


def main(show: Show) -> None:
    owner = show.display.create_context(show.config, version=2)
    with owner.current():
        texture = create_texture()

    def draw(window: egl.Window, direction: int) -> None:
        try:
            surface = show.display.create_window_surface(show.config, window)
            with show.display.create_context(show.config, version=2, share=owner).current(surface):
                cube = Cube(texture)
                for seconds in show.moments(window):
                    cube.draw(surface.size, seconds * direction)
                    if direction > 0:
                        show.keep(surface)
                    surface.swap_buffers()
        except BaseException:
            show.is_over = True
            raise

    windows = [show.open_window(), show.open_window()]
    with ThreadPoolExecutor() as threads:
        try:
            list(threads.map(draw, windows, (1, -1)))
        finally:
            show.is_over = True
