"""Adapters that give retired classes and functions their old interfaces, on top of current code.

They exist only so that programs written against an earlier release keep working. Nothing imports
them directly: ``harness.released.tables`` and the ``RetiredMember`` declarations in classes name
them, and they are loaded on first use. So their public names and parameters must not change.
"""
