"""Text, HTML, CSV and plots of the studies that `varvote.experiments` runs on random elections.

`axes`, `layout`, `plots`, `spreadsheet` and `failures` serve every study. The `size_*` and `rate_*` modules
add what is particular to committee sizes and to violation rates, and `reproduction*` the source paper's
experiments. Nothing here draws an election or calls a rule.

Three things hold in every form. A figure comes with its number of elections. A rate that is only a lower
bound is marked, and a rate of 0 reads "not seen". Names stay text. Only the modules that plot import
matplotlib.
"""
