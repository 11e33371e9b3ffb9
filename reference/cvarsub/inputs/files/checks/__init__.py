"""This folder has the checks that look at the record of a reading. None of them changes it.

There are four lists, in the order in which they run. A check in the first three raises a
`ReadingError` where no reading is likely. A check in the last yields an `Assumption` where ours is
likely, but another could be right. `explaining` adds advice to the errors of the other folders, and
`shapes` and `degrees` guess what a table might be if it is not what we took it for.
"""

from cvarsub.inputs.files.checks import (
    assumptions,
    labels,
    lists,
    numbers,
    structure,
    totals,
    unused,
)

ON_THE_LAYOUT = (
    structure.options_fit_the_shape,
    structure.named_columns_exist,
    structure.header_is_whole,
    structure.frame_is_sure,
    structure.no_role_is_given_twice,
    structure.needed_roles_are_there,
    lists.measure_fits_the_question,
    lists.no_unused_column_sounds_needed,
    labels.rows_can_be_sets,
    labels.lines_can_be_data,
    structure.matrix_is_whole,
)
"""These run before any number is read."""

ON_THE_NUMBERS = (
    lists.sets_differ,
    lists.no_unused_column_behaves_like_weights,
    labels.names_can_be_data,
    labels.each_cell_has_one_item,
    numbers.ticks_are_sure,
    totals.no_line_sums_the_others,
    numbers.no_set_holds_the_probabilities,
)
"""These run on the grid as the file has it."""

ON_THE_WHOLE = (
    structure.every_option_was_used,
    numbers.weights_are_usable,
    numbers.diagonal_is_given,
    numbers.direction_is_known,
)
"""These run once `--symmetric` and `--weights` have added to the grid."""

ASSUMPTIONS = (
    assumptions.matrix_is_no_other_shape,
    assumptions.list_is_no_network,
    unused.amounts_are_no_distances,
    unused.other_losses_are_not_the_measure,
    assumptions.the_map_is_flat,
    assumptions.half_a_square_is_one_way,
    assumptions.rows_are_the_sets,
    assumptions.values_are_rewards,
    assumptions.negative_distances_are_real,
    assumptions.zeros_are_real,
    assumptions.rows_of_nines_are_real,
    assumptions.hidden_lines_are_data,
    assumptions.totals_by_name_are_data,
    assumptions.lines_out_of_scale_are_data,
    assumptions.sets_unlike_the_rest_are_data,
    unused.amounts_are_no_weights,
    unused.other_sheets_have_no_weights,
    unused.other_amounts_are_not_the_weights,
    unused.flags_play_no_part,
    assumptions.durations_start_with_hours,
    assumptions.doubtful_marks_are_decimal,
)
"""Each of these is named after what we assume, and yields that if it could change the answer."""
