"""A file for each lesson and lab. They hold the answers: spoilers!"""
