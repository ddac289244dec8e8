"""The depth loop: picking image gathers by horizon, and updating a layered model from the picks."""
