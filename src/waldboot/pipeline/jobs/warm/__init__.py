"""Starts local jobs as copies of a process that has its imports behind it.

Importing numpy, pydantic and pyarrow takes half a second, which is as long as many a cell does.
Each job is still a process of its own, and does the same work where there is no server to copy.
"""
