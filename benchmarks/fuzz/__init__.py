"""Damage samples of every kind of input. Only a result or an InputError may come of it."""
