"""Testing the year's extension against its definition, which `--with` loads.

`definition` makes terms for each construct and says what they come to. `spellings` lists how a
student's constructor might write one, `matching` decides which does, and `testing` compares them.
"""
