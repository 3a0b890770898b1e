"""Check an algorithm's running time and memory, as opposed to its answers.

There are two checks. ``pairs`` finds regressions, by paired measurement of the code before and
after a change. ``growth`` tests a claimed order of growth, by fitting an exponent to the cost on
graphs of rising size. Both take their graphs from ``ladders``, and ``slow_inputs`` searches for
further graphs on which an algorithm is at its slowest.

The answers of these runs are not checked, and how large their graphs get depends on the machine.
docs/time-and-memory.md explains both checks for users.
"""
