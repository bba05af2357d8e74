"""The per-library stages between raw records and matching: conversion and cleaning."""
