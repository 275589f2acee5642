"""Drawn trees and the HTML report of a run."""
