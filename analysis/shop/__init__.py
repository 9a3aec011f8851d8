"""What do more mechanics, faster parts or fewer errors buy?"""
