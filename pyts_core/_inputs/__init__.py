"""The one door for user data: arrays, frames, time indexes and argument checks."""
