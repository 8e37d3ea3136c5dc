packages:
  - packages/*
  - extensions/*
# Nothing that we depend on needs an install script, and the root's `prepare` must not start itself again.
ignoreScripts: true
