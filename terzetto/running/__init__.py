"""Running a program on a back end: the engine, the limits and the outcome."""
