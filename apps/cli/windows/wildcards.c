// Windows' shells leave *.png for the program to expand. This asks MinGW's start-up code to.
int _dowildcard = -1;
