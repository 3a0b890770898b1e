"""Follow-up tasks: the work that an audit decides on once it has seen its test cases' results.

Examples are shrinking a failure to a small graph, and timing an algorithm that has passed. Each
module has one kind of task, as a subclass of ``FollowUp`` that a worker process performs, and the
function that creates the tasks that are due. ``harness.audit.schedule`` puts them in order.
"""
