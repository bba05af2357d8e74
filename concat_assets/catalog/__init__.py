"""Books: conversion, normalisation, linking, deduplication and consolidation."""
