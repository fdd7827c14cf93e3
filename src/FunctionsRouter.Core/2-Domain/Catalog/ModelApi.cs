namespace FunctionsRouter.Core.Catalog;

/// <summary>Which of OpenAI's two APIs a model is called through.</summary>
internal enum ModelApi
{
    Chat,
    Responses,
}
