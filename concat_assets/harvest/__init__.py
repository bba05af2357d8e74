"""Fetching a library's records from files and servers, and keeping them raw."""
