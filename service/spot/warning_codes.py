"""The warnings that have no say in a verdict, and why. Every other warning is a doubt: a test sees to that."""

_BY_REASON = {
    "The budget itself gives no_go for these": """
        aground channel_too_narrow critical_speed no_equilibrium
    """,
    "The worst case of the budget allows for it, or a doubt stands beside it where it does not": """
        ais_ignored containment_assumed gm_needed large_heel outside_model_range particulars_disagree
        responses_not_used responses_scaled_for_speed roll_damping_outside_range rudder_past_trials
        squat_outside_range tide_not_fitted turn_radius_scaled waves_deep_water_method waves_nearest_hull
    """,
    "It says what a calculation was given, or took in its place": """
        bed_made_up channel_proposed condition_assumed condition_not_given condition_stated corrected_by_measurement
        illustration measured_without_forecast port_file_superseded restriction sample_forecast stay_not_checked
        departure_draught_used speed_change_does_not_fit survey_uncertainty_not_stated tide_alone
        turn_radius_does_not_fit
    """,
    "It is about advice that goes beyond the verdict": """
        berth_unsafe_after_stay load_line_not_given no_max_draught no_max_speed no_next_departure no_way_back
        too_shallow_at_every_tide weather_not_stated
    """,
    "It says how a file was read. What was left out is a gap, which gives unknown where it matters": """
        ais_time_ahead ais_time_unreadable column_ignored column_preferred columns_mixed conflicting_duplicates
        date_order_assumed encoding_guessed filler_skipped formula_not_calculated half_cosine line_skipped
        offset_on_chart_datum option_overruled part_of_the_sea period_converted rows_flagged several_routes
        sheet_ignored spike_dropped sudden_drop sudden_rise surge_beside_tide swell_added swell_split
        words_not_understood zone_unclear
    """,
    "It says what an upload did": """
        forecast_has_gaps forecast_not_stored observed_in_future stored_as_measured swell_kept
        upload_outranked
        upload_raises_level
    """,
    "It comes from a command that prepares a port, and gives no verdict": """
        ais_rejected ais_unmatched gauge_not_tried outside_the_study
        coarse_record datum_not_stated few_constituents mean_level_shifts record_off_tide record_seen_before
        record_without_weather short_record stuck_readings_dropped survey_between_soundings survey_columns_assumed
        survey_date_assumed survey_datums_differ survey_has_gaps survey_mostly_dry survey_not_used
        survey_origin_ambiguous survey_shoal_in_corridor survey_uncertainty_assumed
        survey_interpolated survey_older_shoal_kept
        turn_radius_not_given
    """,
}
HARMLESS = frozenset(code for codes in _BY_REASON.values() for code in codes.split())

CLOSURES = frozenset(["berth", "closed", "no_headway", "shoal_ahead"])
"""The causes of no_go besides the budget's and the limits'."""
ALERTS = frozenset(
    [
        "approval_not_met",
        "clearance_unknown",
        "no_longer_go",
        "over_speed_limit",
        "too_fast",
        "unsafe_ahead",
        "unsafe_at_berth",
        "unsafe_here",
    ]
)
"""Those that do not come from a doubt."""
