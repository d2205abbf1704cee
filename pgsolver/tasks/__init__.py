"""What users ask for, as functions over trees and grammars."""
