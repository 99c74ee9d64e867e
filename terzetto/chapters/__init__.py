"""What follows the lecture: extensions that come with Terzetto. `--with NAME` loads one."""
