"""Moved to `values`."""

from .values import look_like_codes as look_like_codes, may_be_codes as may_be_codes
