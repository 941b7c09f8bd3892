"""Bindings to csrc/. They check shapes, release the GIL and call C; they hold no statistics."""
