"""wgpu is written in Rust, and frees its EGL objects while Python shuts down."""

import wgpu
from PIL import Image

SHADER = """
@vertex fn cover(@builtin(vertex_index) n: u32) -> @builtin(position) vec4f {
    return vec4f(f32(n & 1u) * 4.0 - 1.0, f32(n & 2u) * 2.0 - 1.0, 0.0, 1.0);
}
@fragment fn paint(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let far = step(vec2f(128.0), at.xy);
    return vec4f(f32(far.x == far.y), far.x, far.y * (1.0 - far.x), 1.0);
}"""
SIZE, FORMAT = (256, 256, 1), "rgba8unorm"

device = wgpu.gpu.request_adapter_sync().request_device_sync()
texture = device.create_texture(size=SIZE, format=FORMAT, usage="RENDER_ATTACHMENT|COPY_SRC")
module = device.create_shader_module(code=SHADER)
pipeline = device.create_render_pipeline(
    layout="auto",
    vertex={"module": module},
    fragment={"module": module, "targets": [{"format": FORMAT}]},
)
encoder = device.create_command_encoder()
target = {"view": texture.create_view(), "load_op": "clear", "store_op": "store"}
drawing = encoder.begin_render_pass(color_attachments=[target])
drawing.set_pipeline(pipeline)
drawing.draw(3)
drawing.end()
device.queue.submit([encoder.finish()])
pixels = device.queue.read_texture({"texture": texture}, {"bytes_per_row": 4 * SIZE[0]}, SIZE)
Image.frombytes("RGBA", SIZE[:2], bytes(pixels)).save("texture.png")
