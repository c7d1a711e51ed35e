"""The rule × axiom table in every format.

`Report` is plain data, and is all that a renderer reads. So a saved report renders again without
running any rule, and every format says the same. Reports from earlier versions lack some keys, such as
titles, rates and `pairs`; a renderer leaves out what is absent.

What the formats share is decided once: `summary` gives the marks and the key, `findings` what the cells show
taken together, and `choosing` what a rule gives up. None of them may claim more than a cell does: an untested
cell never counts as holding, and a searched one never as proved.

`documents` names the renderer of each format. `Report` reaches it through `core.display`, so imports run one
way, from the renderers to the data.
"""
