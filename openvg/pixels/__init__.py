"""The arithmetic of pixels.

Words are pixels as they are stored: one unsigned integer each, with the bottom row first. Colours
are floats from 0 to 1, in an array whose first axis is red, green, blue and alpha.
"""
