namespace Quoin.Content;

/// <summary>How far a long step has come. The total is 0 where it is not known.</summary>
internal readonly record struct Progress(string Step, long Done = 0, long Total = 0);
