"""The tasks that follow from an audit's records: one module for each kind.

Each module has the task, which a judge performs, and the function that says which tasks are due.
"""
