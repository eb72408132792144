"""Sentences that several kinds of report share."""
