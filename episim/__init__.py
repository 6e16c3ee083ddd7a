"""episim"""
