"""Rules as code: cost a fleet under any version of a tariff, compare versions, and trace every figure."""
