@rem What hooks and aliases get as the variable HG on Windows.
@"%AMALGAM_NODE%" "%~dp0hg" %*
