"""Which vehicles will be up on the day?"""
