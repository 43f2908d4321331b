"""Loads and hand checks of small rotors that have no aeroelastic model."""

from bladefatigue.rotor.chapters import calculate
from bladefatigue.rotor.file import read_rotor, rotor_files
from bladefatigue.rotor.record import rotor_record, rotor_winds

__all__ = ["calculate", "read_rotor", "rotor_files", "rotor_record", "rotor_winds"]
