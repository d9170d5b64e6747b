"""An old name, until `views` imports it from `reduction`."""

from .reduction import class_image as class_image
