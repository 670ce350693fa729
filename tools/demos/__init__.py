"""Small OpenGL ES 2 programs on PyOpenGL and the public API. Begin with triangle.py."""
