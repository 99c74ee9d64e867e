"""What students hand in, as it comes: files, folders, archives, or a whole class's download.

`entries` lists any of those alike, `handin` tells the students of a class apart, and `copying`
takes what is needed of one of them into a folder of ours.
"""
