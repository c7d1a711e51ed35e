"""Formats with a specification: PrefLib, Pabulib, ABIF and BLT.

Nothing is inferred here. Each module has a test that knows its format by the first lines, and a reader that
refuses any line which it cannot parse. Rankings and points become approvals only when a flag says how.
"""
