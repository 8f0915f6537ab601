"""Files as people save them, read into typed rows. Plain Python: no Django and no clock.

`sources` unpacks, `grids` splits into cells, `tables` finds the headings, `notation` and `days` read single values,
and there is one reader for each kind of list.
"""
