"""Behind a pbuffer whose pixels are those of an OpenVG image (3.5.3)."""

from egl.backing.pbuffer import PbufferBacking
from egl.backing.twin import Twin, refusals
from egl.base.errors import BadMatch
from egl.base.pixels import colour_name
from egl.driver import vector
from egl.rules.attributes import Attributes, settle
from egl.rules.surface_attributes import CLIENT_BUFFER_OPTIONS
from egl.state import ConfigState, ContextState
from egl.tokens import *


class ClientBufferBacking(PbufferBacking):
    shares_with_openvg = True

    def __init__(
        self, config: ConfigState, context: ContextState, image: int, given: Attributes
    ) -> None:
        values = settle(given, CLIENT_BUFFER_OPTIONS)
        with refusals():
            canvas = vector.load().create_image_canvas(context.host, image)
        try:
            if canvas.colour != config.layout.colour:
                raise BadMatch(
                    f"image {image:#x} is {colour_name(canvas.colour)}, which {config} is not; "
                    "choose a config with the image's channel sizes."
                )
            values[EGL_WIDTH], values[EGL_HEIGHT] = canvas.size
            if canvas.is_linear:
                values[EGL_VG_COLORSPACE] = EGL_VG_COLORSPACE_LINEAR
            if canvas.is_premultiplied:
                values[EGL_VG_ALPHA_FORMAT] = EGL_VG_ALPHA_FORMAT_PRE
            super().__init__(config, values)
        except BaseException:
            canvas.close()
            raise
        self.twin = Twin(self, canvas, leads=True)
