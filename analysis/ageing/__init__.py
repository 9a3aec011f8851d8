"""Is the fleet wearing out?"""
