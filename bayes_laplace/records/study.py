"""The record of `validate`."""

from typing import TypeAlias

from bayes_laplace.arrays import Record

StudyRecord: TypeAlias = Record
