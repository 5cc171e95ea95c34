"""Numerics for stiff balances in tanks and plug flow. Nothing here knows any chemistry."""
