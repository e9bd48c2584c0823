"""multipoles-patch: makes a copy of VBMicrolensing or VBBinaryLensing take its magnifications from us.

It needs only Python's standard library. It is a command, and no module here is for import by others.
"""
