// The English words that cannot be made from the agent's own by dropping the underscores.

export const keywords = { ok: 'OK', silence: 'No reply' };

export const names = {
  ch: 'Channel',
  chart_ch: 'Live chart, channel',
  history_ch: 'History chart, channel',
  total_rate: 'Asked total flow',
  measured_total_rate: 'Total flow',
  share: 'Asked share',
  measured_share: 'Share',
  total_gap: 'Time not counted',
  led: 'LED',
  co2: 'CO₂',
  n2: 'N₂',
  gas_co2: 'Gas CO₂',
  gas_n2: 'Gas N₂',
  pressure_absolute: 'Absolute pressure',
  pressure_gauge: 'Gauge pressure',
  pressure_barometric: 'Barometric pressure',
  flow_standard: 'Standard flow',
  flow_actual: 'Actual flow',
  volume_standard: 'Standard volume',
  volume_actual: 'Actual volume',
  volume_standard_total: 'Total standard volume',
  volume_actual_total: 'Total actual volume',
};

export const choices = { '0_5ma': '0–5 mA', '0_20ma': '0–20 mA', '4_20ma': '4–20 mA' };
