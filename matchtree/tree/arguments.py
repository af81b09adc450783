from matchtree.tree.leaf.arguments import parameters_of as parameters_of
