class Exported:
    """Re-homing a class installs the hook for `inspect`."""
