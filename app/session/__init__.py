"""The open project, its undo history and the engine thread. QtCore and QtGui only."""
