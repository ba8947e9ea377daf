"""The built-in families, each in the folder that has its name.

`cell.py` has its one subclass of `BuiltInCell`, and `printed.py` its `FORM` and `DESCRIPTION`. A
family with a second stage has that cell in `sequel.py`.
"""
