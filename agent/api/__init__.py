"""The agent's HTTP routes, one module a subject.

A route that only reads is `async`: a reader never waits, and a thread would cost more than the
work. A route that writes is a plain function, so that the disk is waited for on a thread.
Checkout's writes are many, and share their commits through `GroupCommit` instead.
"""
