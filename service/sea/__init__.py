"""The water and the bed: series over time, the tide, and the depth grid."""
