"""The steps by which spanning trees and arborescences are packed under capacities."""
