"""Phrase structure from a few trees and a translation (Smith and Smith 2004)."""
