"""A run as users meet it: its folder, snapshots, history, budgets and checkpoints, and the loop that writes them."""
