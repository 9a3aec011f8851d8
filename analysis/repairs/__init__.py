"""How long do repairs take, and which parts hold the fleet down?"""
