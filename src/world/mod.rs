//! Places that hold blocks, and placing builds in them.
