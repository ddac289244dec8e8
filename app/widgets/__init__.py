"""Views and dialogs. They draw state and emit intents."""
